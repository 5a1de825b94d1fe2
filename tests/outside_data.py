from demolit import datasets


def need_outside_data():
    "Skip the calling test unless every outside data set can be had."
    for name in datasets.catalogue().query("not ships").index:
        datasets.path(name)
