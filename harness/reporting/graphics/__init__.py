"""What the figures and the plot of a solution share: fonts, style and a drawn matrix."""
