"""What compiled code runs on: the compiler and its cache, threads, and a clock."""
