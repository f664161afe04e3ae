from isr_symbolic.cli import main

main()
