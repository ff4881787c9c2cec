"""Opens the window: python main.py [FILE]."""

from gep_desktop.gui import main

if __name__ == "__main__":
    main()
