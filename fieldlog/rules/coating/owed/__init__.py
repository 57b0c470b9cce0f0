"""What a ship, a space, a zone and a patch owe under PSPC. Importing a module here registers its requirements."""
