"""The steps of the workflow and of the commands: read files, call the library, write files."""
