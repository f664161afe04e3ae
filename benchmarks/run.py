"""All the benchmarks, in one run on one machine: `make benchmark`. It needs Linux, for /proc and fork."""

import commands
import inequalities
import solvers
import whole_numbers

if __name__ == "__main__":
    commands.main()
    solvers.main()
    inequalities.main()
    whole_numbers.main()
