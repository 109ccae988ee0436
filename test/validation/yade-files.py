# Counts the triangles or spheres of each file in a JSON list with Yade's own importers.
import json
import sys
import gts
from yade import pack, ymport


def gts_faces(path):
    with open(path) as file:
        return gts.read(file).Nfaces


def pack_spheres(path):
    packing = pack.SpherePack()
    packing.load(path)
    return len(packing)


O.materials.append([FrictMat() for _ in range(3)])
counters = {
    'stl': lambda path: len(ymport.stl(path)),
    'gts': gts_faces,
    'gmsh': lambda path: len(ymport.gmsh(path)),
    'unv': lambda path: len(ymport.unv(path)),
    'text': lambda path: len(ymport.text(path)),
    'SpherePack': pack_spheres,
}
with open(sys.argv[1]) as file:
    jobs = json.load(file)
with open(sys.argv[2], 'w') as file:
    json.dump([counters[importer](path) for importer, path in jobs], file)
