"""What the symbols of a document mean, chosen by how many of its links then hold."""
