# Installs dist\*-setup.exe for this user, tries it and removes it. Run after `bootstrap.py build`.
# The checks are in check_windows.py, so that the same ones run under Wine. They type, so leave the keyboard alone.
$ErrorActionPreference = "Stop"
python "$PSScriptRoot\..\bootstrap.py" check @args
exit $LASTEXITCODE
