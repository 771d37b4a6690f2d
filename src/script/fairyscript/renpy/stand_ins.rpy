# Stand-ins for whatever the script uses and the project does not define.
init 999 python hide:
    import os

    def find(name):
        for path in renpy.list_files():
            stem, ending = os.path.splitext(os.path.basename(path))
            if stem == name and ending.lower() in (".ogg", ".opus", ".mp3", ".wav", ".flac", ".webm", ".ogv", ".mp4"):
                return path
        return "<silence 1>"

    def picture(name):
        if renpy.has_image(name, exact=True):
            return
        # Ren'Py names the files in images/ in lower case.
        if renpy.has_image(name.lower(), exact=True):
            renpy.image(name, name.lower())
        else:
            renpy.image(name, Placeholder())

    def supply(space, name, value):
        if not hasattr(space, name):
            setattr(space, name, value)

    def place(name, across):
        supply(store, name, Transform(xpos=across, xanchor=0.5, yalign=1.0))

    def transition(name):
        supply(store, name, dissolve)

    def sound(name, file):
        supply(audio, name, getattr(store, name) if isinstance(getattr(store, name, None), str) else find(file))

    def clip(name, file):
        supply(store, name, find(file))
