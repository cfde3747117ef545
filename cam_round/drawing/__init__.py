"""From the layers of a drawing to faces, lines and holes. It knows no file format."""
