from orbitfall.cli.main import main

main()
