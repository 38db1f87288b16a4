"""`python -m raygem` is the `raygem` command."""

from _raygem_command import main

if __name__ == "__main__":
    main()
