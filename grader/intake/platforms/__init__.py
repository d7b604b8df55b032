"""One module for each platform's download of a class, each with a NAME and a `read(nodes) -> Download`."""
