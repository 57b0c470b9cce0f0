"""What an FRP boat and each of its parts owe. Importing a module here registers its requirements."""
