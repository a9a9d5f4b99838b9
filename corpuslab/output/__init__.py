"""The `Result` of a command, and the formats in which it is shown or saved."""
