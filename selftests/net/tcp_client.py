#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: host
"""rtuctl with tcp:// against pymodbus's server, and against servers that answer wrongly."""

import asyncio
import socket
import threading

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.device import ModbusDeviceIdentification
from pymodbus.server.async_io import ModbusTcpServer

from rig import free_port, has, listens, main, same, sh, test, until

PORT = free_port()
URL = f"tcp://127.0.0.1:{PORT}"
holding = ModbusSequentialDataBlock(0, list(range(7000, 7300)))


async def serve():
    slave = ModbusSlaveContext(hr=holding, zero_mode=True)
    identity = ModbusDeviceIdentification(info={0: "Some Vendor", 1: "P1", 2: "1.0"})
    await ModbusTcpServer(ModbusServerContext(slave), identity=identity,
                          address=("127.0.0.1", PORT)).serve_forever()


def scripted(reply):
    """A server that answers one request; "id" in the reply is the request's number."""
    server = socket.create_server(("127.0.0.1", 0))

    def answer():
        with server, server.accept()[0] as peer:
            peer.sendall(bytes.fromhex(reply.replace("id", peer.recv(300)[:2].hex())))
            peer.recv(1)

    threading.Thread(target=answer, daemon=True).start()
    return f"tcp://127.0.0.1:{server.getsockname()[1]}"


@test
def read_write_and_diag_reach_pymodbus():
    has(sh(f"rtuctl read {URL} 1 holding:100 200 --timeout 60s"), "7299")
    sh(f"rtuctl write {URL} 255 holding:3 926 927 --timeout 60s")
    same(holding.getValues(2, 4), [7002, 926, 927, 7005])
    has(sh(f"rtuctl diag {URL} 1 --timeout 60s"), "Some Vendor")
    has(sh(f"rtuctl read {URL} 1 holding:299 2 --timeout 60s", 1), "illegal data address")


@test
def a_reply_to_another_transaction_is_passed_over():
    url = scripted("7777 0000 0005 01 03 02 1111  id 0000 0005 01 03 02 1234")
    has(sh(f"rtuctl read {url} 1 holding:0 --timeout 60s"), "4660")


@test
def a_reply_that_does_not_fit_the_request_is_no_value():
    for reply in ("id 0000 0005 02 03 02 1234", "id 0000 0005 01 04 02 1234",
                  "id 0000 0007 01 03 04 1234 1234", "id 0000 0004 01 03 02 12",
                  "id 0001 0005 01 03 02 1234"):
        output = sh(f"rtuctl read {scripted(reply)} 1 holding:0 --timeout 60s", 1)
        assert "4660" not in output and "did not answer" not in output, output
    sh(f"rtuctl write {scripted('id 0000 0006 01 06 0000 0002')} 1 holding:0 1 --timeout 60s", 1)


@test
def silence_a_closed_port_and_a_wrong_address_each_get_their_message():
    has(sh(f"rtuctl read {scripted('')} 1 holding:0 --timeout 50ms", 1), "did not answer")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        has(sh(f"rtuctl read tcp://127.0.0.1:{closed.getsockname()[1]} 1 holding:0", 1),
            "check the address, and that the server runs")
    has(sh("rtuctl read tcp://127.0.0.1:99999 1 holding:0", 2), "write it like")


threading.Thread(target=asyncio.run, args=[serve()], daemon=True).start()
until(lambda: listens(PORT))
main()
