"""Finding any part of a word, without reading every row."""
