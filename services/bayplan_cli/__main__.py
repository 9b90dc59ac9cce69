from bayplan_cli.main import main

main(prog_name="bayplan")
