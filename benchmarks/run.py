"""All the benchmarks, in one run on one machine: `make benchmark`. It needs Linux, for /proc and fork."""

import commands
import inequalities
import solvers

if __name__ == "__main__":
    commands.main()
    solvers.main()
    inequalities.main()
