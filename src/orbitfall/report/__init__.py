"""Tables, figures and rendering."""
