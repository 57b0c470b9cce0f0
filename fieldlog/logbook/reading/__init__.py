"""Reading a logbook: its entries at one moment, its status, and what is due."""
