"""The figures of a report. Each is a function of one B's ``Study``, listed in ``registry``."""
