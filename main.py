"""Opens the window: python main.py [FILE]."""

from gep_desktop.gui._launch import main

if __name__ == "__main__":
    main()
