"""Tables, figures and a web page from a results folder, and the drawing of one solution."""
