# Installs dist\*-setup.exe for this user, tries it and removes it. Run after `bootstrap.py setup` and `build`.
$ErrorActionPreference = "Stop"
$root = Resolve-Path "$PSScriptRoot\..\.."
$folder = Join-Path $env:LOCALAPPDATA "Programs\GEP essai $([char]0xE9)"
$program = "$folder\gep-desktop.exe"
$shortcut = Join-Path ([Environment]::GetFolderPath("Programs")) "GEP Desktop.lnk"
$fileType = "HKCU:\Software\Classes\GEPDesktop.Project"
$entry = "HKCU:\Software\Microsoft\Windows\CurrentVersion\Uninstall\GEPDesktop"
if (Test-Path $entry) { throw "GEP Desktop is installed, and this check would remove it." }

function Invoke-Program($path, $arguments, $streams = @{}) {
    $process = Start-Process $path $arguments -WorkingDirectory $env:TEMP -Wait -PassThru @streams
    $streams.Values | ForEach-Object { Get-Content $_ }
    if ($process.ExitCode -ne 0) { throw "$path $arguments gave $($process.ExitCode)" }
}

Invoke-Program (Get-Item "$root\dist\*-setup.exe").FullName "/S /D=$folder"
if (-not (Test-Path $shortcut)) { throw "There is no Start menu entry." }

Invoke-Program $program "--self-test" @{
    RedirectStandardOutput = "$env:TEMP\gep-self-test.out"; RedirectStandardError = "$env:TEMP\gep-self-test.err"
}
# Again with no streams, as after a double click.
Invoke-Program $program "--self-test"

& "$root\.venv\Scripts\python.exe" "$root\packaging\check_command.py" "$folder\gep.exe"
if ($LASTEXITCODE) { throw "gep.exe failed." }

$project = "$env:TEMP\opened by association.gep"
& "$folder\gep.exe" import "$root\cases\rts24-failures.xlsx" -o $project
Start-Process $project
$window = $null
for ($second = 0; $second -lt 60 -and -not $window; $second++) {
    Start-Sleep 1
    $window = Get-Process | Where-Object { $_.MainWindowTitle -like "opened by association*GEP Desktop" }
}
if (-not $window) { throw "The project did not open through its association." }
$null = $window.CloseMainWindow()
if (-not $window.WaitForExit(30000)) { throw "The window did not close." }
Remove-Item $project

Invoke-Program "$folder\uninstall.exe" "/S"
$left = $folder, $shortcut, $fileType, $entry | Where-Object { Test-Path $_ }
if ($left) { throw "Left behind: $left" }
"All passed."
