from typing import Any

import numpy as np
from numpy.typing import NDArray

version: str

class Outcome:
    json: str
    text: str
    html: str
    def arrays(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...

def call(command: str, options: dict[str, Any]) -> Outcome: ...
def catalogue() -> str: ...
