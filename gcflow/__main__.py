from gcflow.cli import main

main()
