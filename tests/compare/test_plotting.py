"""The plot that compares methods."""

import numpy as np

from brine_thermo import (
    Brine,
    compare,
)


def test_the_plot_colours_each_concentration_and_omits_methods_without_values():
    brine, T = Brine(NaCl=[0.1, 0.1, 0.2, 0.2]), [320, 330, 320, 330]
    figure = compare.plot(compare.evaluate("viscosity", brine, T), measured=brine.viscosity(T))
    labels = [text.get_text() for text in figure.legends[0].texts]
    assert {"10 % NaCl", "20 % NaCl", "recommended", "measured"} <= set(labels)
    assert not any("simion" in label for label in labels)
    assert len(np.unique(figure.axes[0].collections[0].get_facecolors(), axis=0)) == 2
