"""This package turns a drawing's layers into faces, lines and holes. It knows no file format."""
