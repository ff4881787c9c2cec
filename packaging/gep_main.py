"""The frozen `gep` command. The window starts from main.py."""

from gep_desktop.cli._main import main

if __name__ == "__main__":
    main()
