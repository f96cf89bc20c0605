"""Speed and memory, each measured beside a yardstick in the same run."""
