import json
import sys

import statsmodels
from statsmodels.sandbox.stats.runs import runstest_1samp


def send(**message):
    print(json.dumps(message), flush=True)


outputs = [{"name": "p", "call": "runstest_1samp({x}, correction=False)[1]"}]
send(protocol=1, name="uncorrected", version=statsmodels.__version__, outputs=outputs)
for line in sys.stdin:
    request = json.loads(line)
    try:
        send(id=request["id"], value=float(runstest_1samp(request["x"], correction=False)[1]))
    except Exception as error:
        send(id=request["id"], error=str(error))
