prodrome_module(validation)
