"""Writes the arrays that `arrays` makes of pictures, tables and sound. Usage: convert_arrays.py SOURCES"""

import struct
import sys
import wave
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

work = Path(sys.argv[1])
Image.open(work / "pictures/motorcycle_left.png").save("motorcycle.ppm")
Image.open(work / "pictures/ihc.png").save("tissue.bmp")
Image.open(work / "pictures/cell.png").save("cell.pgm")
np.save("disparity-f32.npy", np.load(work / "pictures/motorcycle_disp.npz")["arr_0"])
np.save("weather-f64.npy", np.ascontiguousarray(pd.read_csv(work / "weather.csv").select_dtypes("number"), "f8"))

flights = pd.read_csv(work / "flights.csv.zip", nrows=100_000).dropna()
np.save("flights-i32.npy", np.ascontiguousarray(flights.select_dtypes("number"), "i4"))
flights["time"] = pd.to_datetime(flights.time_hour).map(pd.Timestamp.timestamp)
fields = {
    "time": "i8",
    "carrier": "S2",
    "flight": "u2",
    "tailnum": "S6",
    "dest": "S3",
    "arr_delay": "f4",
    "distance": "u2",
}
flights[list(fields)].to_records(index=False, column_dtypes=fields).tofile("flights-structs.bin")

# Sun's format is big-endian: the header's length, the data's, 3 for 16 bits, the rate and the channels.
with wave.open(str(work / "stereo.wav")) as sound:
    samples = np.frombuffer(sound.readframes(sound.getnframes()), "<i2").astype(">i2").tobytes()
    header = struct.pack(">4s5I4x", b".snd", 28, len(samples), 3, sound.getframerate(), sound.getnchannels())
Path("stereo.au").write_bytes(header + samples)
