"""The command line. It parses flags, runs a command and shows the result; it computes nothing."""
