from sectorwise.cli.main import main

main()
