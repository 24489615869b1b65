# The tests choose the size of the machine.
target_link_options(${target} PRIVATE LINKER:--wrap=sched_getaffinity LINKER:--wrap=sysconf)
