no_gui = False
