"""Find the table and the column of a series. `recognise` lists the layouts, each of which is a module here."""
