"""Prints as JSON what VTK's own reader finds in each .vtp or .vtu file, and Python's XML parser in each .pvd file.

Of a file with over 10,000 points, only every 9,973rd row and the last are given.
"""

import json
import sys
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLPPolyDataReader, vtkXMLUnstructuredGridReader


def rows(count):
    return range(count) if count <= 10_000 else [*range(0, count, 9973), count - 1]


def values(array):
    return [value for row in rows(array.GetNumberOfTuples()) for value in array.GetTuple(row)]


def arrays(data):
    found = map(data.GetArray, range(data.GetNumberOfArrays()))
    return {array.GetName(): {"width": array.GetNumberOfComponents(), "values": values(array)} for array in found}


def cell(data, index):
    points = vtkIdList()
    data.GetCellPoints(index, points)
    return [points.GetId(corner) for corner in range(points.GetNumberOfIds())]


def read_grid(path):
    reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(path)
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    volumes = values(sizes.GetOutput().GetCellData().GetArray("Volume"))
    return {"volumes": volumes, "cellData": arrays(reader.GetOutput().GetCellData())}


def read(path):
    if path.endswith(".vtu"):
        return read_grid(path)
    if path.endswith(".pvd"):
        root = ElementTree.parse(path).getroot()
        assert (root.tag, root.get("type")) == ("VTKFile", "Collection")
        return [entry.attrib for entry in root.findall("Collection/DataSet")]
    reader = vtkXMLPPolyDataReader() if path.endswith(".pvtp") else vtkXMLPolyDataReader()
    reader.SetFileName(path)
    reader.Update()
    data = reader.GetOutput()
    return {
        "time": data.GetFieldData().GetArray("TimeValue").GetValue(0),
        "counts": [data.GetNumberOfPoints(), data.GetNumberOfVerts(), data.GetNumberOfLines(), data.GetNumberOfPolys()],
        "points": values(data.GetPoints().GetData()) if data.GetPoints() else [],
        "cells": [cell(data, index) for index in rows(data.GetNumberOfCells())],
        "pointData": arrays(data.GetPointData()),
        "cellData": arrays(data.GetCellData()),
    }


json.dump([read(path) for path in sys.argv[1:]], sys.stdout)
