"""All the benchmarks, in one run on one machine: `make benchmark`. It needs Linux, for /proc and fork."""

import analysis
import commands
import inequalities
import solvers
import whole_numbers

if __name__ == "__main__":
    commands.main()
    solvers.main()
    inequalities.main()
    analysis.main([])
    whole_numbers.main()
