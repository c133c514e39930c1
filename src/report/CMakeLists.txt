prodrome_module(report)
