"""Named graphs: in the package, in a data folder, or downloaded."""
