# The angspec command.
