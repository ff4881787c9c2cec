"""The frozen `gep` command. The window starts from main.py."""

from gep_desktop.cli import main

if __name__ == "__main__":
    main()
