"""Prints, as JSON, what meshio and VTK read from each .vtu file that the given .pvd file lists."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def flat(array):
    return array.ravel().tolist()


def with_meshio(path):
    mesh = meshio.read(path)
    (block,) = mesh.cells
    return {
        "points": flat(mesh.points),
        "cellType": block.type,
        "connectivity": flat(block.data),
        "pointData": {name: flat(array) for name, array in mesh.point_data.items()},
        "cellData": {name: flat(array) for name, (array,) in mesh.cell_data.items()},
        "fieldData": {name: flat(array) for name, array in mesh.field_data.items()},
    }


def vtk_arrays(data):
    return {data.GetArrayName(i): flat(vtk_to_numpy(data.GetArray(i))) for i in range(data.GetNumberOfArrays())}


def with_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    information = reader.GetOutputInformation(0)
    return {
        "points": flat(vtk_to_numpy(grid.GetPoints().GetData())),
        "cellType": {5: "triangle", 10: "tetra"}[grid.GetCellType(0)],
        "connectivity": flat(vtk_to_numpy(grid.GetCells().GetConnectivityArray())),
        "pointData": vtk_arrays(grid.GetPointData()),
        "cellData": vtk_arrays(grid.GetCellData()),
        "fieldData": vtk_arrays(grid.GetFieldData()),
        "volumes": vtk_arrays(sizes.GetOutput().GetCellData())["Volume"],
        "stressComponents": [grid.GetCellData().GetArray("stress").GetComponentName(i) for i in range(6)],
        "times": information.Get(reader.GetExecutive().TIME_STEPS()),
    }


def read_entry(folder, entry):
    path = folder / entry.get("file")
    return {"time": float(entry.get("timestep")), "meshio": with_meshio(path), "vtk": with_vtk(path)}


collection = Path(sys.argv[1])
entries = ElementTree.parse(collection).iter("DataSet")
json.dump([read_entry(collection.parent, entry) for entry in entries], sys.stdout)
