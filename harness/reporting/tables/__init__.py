"""The tables of a report. Each is a function of the ``Study``, listed in ``registry``."""
