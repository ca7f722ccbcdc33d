"""What holds for every export that a reader returns, whatever the file."""

import numpy as np


def assert_well_formed(export):
    names = [channel.name for channel in export.channels]
    assert all(names)
    assert len(set(names)) == len(names)
    for channel in export.channels:
        time_s, signal = channel.time_s, channel.signal
        assert time_s.dtype == signal.dtype == np.float64
        assert time_s.shape == signal.shape == (len(signal),)
        assert np.isfinite([time_s, signal]).all()
        assert (np.diff(time_s) > 0).all()
        if channel.step_s is not None:
            assert (time_s[0] + np.arange(len(time_s)) * channel.step_s).tobytes() == time_s.tobytes()
        if channel.quantum is not None:
            counts = np.rint(signal / channel.quantum).astype(np.int64)
            assert (counts * channel.quantum).tobytes() == signal.tobytes()
    assert all(np.isfinite([peak.rt_s, peak.area]).all() for peak in export.vendor_peaks)
