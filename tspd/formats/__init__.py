"""One module for each file format. `reading` tells them apart."""
