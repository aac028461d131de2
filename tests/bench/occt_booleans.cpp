// Boolean trees by Open CASCADE's BRepAlgoAPI, one operation after another.
#include "bench/peers.h"
#include "solids/random_trees.h"

#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <GProp_GProps.hxx>
#include <Standard_Failure.hxx>

#include <cmath>

static TopoDS_Shape make_operand(const random_operand &made)
{
    const double *size = made.sizes;
    gp_Ax2 frame(gp_Pnt(made.origin.x, made.origin.y, made.origin.z),
                 gp_Dir(made.z.x, made.z.y, made.z.z), gp_Dir(made.x.x, made.x.y, made.x.z));
    switch (made.type) {
    case 150:
        return BRepPrimAPI_MakeBox(frame, size[0], size[1], size[2]);
    case 154:
        return BRepPrimAPI_MakeCylinder(frame, size[1], size[0]);
    case 156:
        return BRepPrimAPI_MakeCone(frame, size[1], size[2], size[0]);
    case 158:
        return BRepPrimAPI_MakeSphere(frame.Location(), size[0]);
    default:
        return BRepPrimAPI_MakeTorus(frame, size[0], size[1]);
    }
}

void *occt_evaluate_tree(const random_tree *tree)
try {
    TopoDS_Shape shape = make_operand(tree->operands[0]);
    for (size_t i = 1; i < tree->count; i++) {
        TopoDS_Shape next = make_operand(tree->operands[i]);
        if (tree->operations[i] == IGES_BOOLEAN_UNION)
            shape = BRepAlgoAPI_Fuse(shape, next);
        else if (tree->operations[i] == IGES_BOOLEAN_INTERSECTION)
            shape = BRepAlgoAPI_Common(shape, next);
        else
            shape = BRepAlgoAPI_Cut(shape, next);
    }
    return new TopoDS_Shape(shape);
} catch (const Standard_Failure &) {
    return nullptr;
}

double occt_shape_volume(void *shape)
{
    if (shape == nullptr || static_cast<TopoDS_Shape *>(shape)->IsNull())
        return NAN;
    GProp_GProps properties;
    BRepGProp::VolumeProperties(*static_cast<TopoDS_Shape *>(shape), properties);
    return properties.Mass();
}

void occt_shape_destroy(void *shape)
{
    delete static_cast<TopoDS_Shape *>(shape);
}
