// Open CASCADE. It works in millimetres, and its exceptions end the row's process.
#include "bench/peers.h"

#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Geom_BSplineSurface.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <IntCurvesFace_ShapeIntersector.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Poly_Triangulation.hxx>
#include <Precision.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

namespace
{

constexpr double AREA_TOLERANCE = 1e-9;
constexpr double SEWING_TOLERANCE = 1e-3;

// The adaptor caches the polynomial of one span, so the order of a grid's places matters.
enum method { CACHED, CACHED_BY_COLUMNS, UNCACHED, METHOD_COUNT };

struct surface {
    Handle(Geom_Surface) geometry;
};

struct distinct_knots {
    NCollection_Array1<double> values;
    NCollection_Array1<int> repeats;
};

distinct_knots knots_of(const peer_net &net, int axis)
{
    const double *begin = net.knots[axis], *end = begin + net.count[axis] + net.degree[axis] + 1;
    std::vector<double> values(begin, end);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    const int count = static_cast<int>(values.size());
    distinct_knots knots{NCollection_Array1<double>(1, count), NCollection_Array1<int>(1, count)};
    for (int i = 0; i < count; i++) {
        const auto equal = std::equal_range(begin, end, values[i]);
        knots.values(i + 1) = values[i];
        knots.repeats(i + 1) = static_cast<int>(equal.second - equal.first);
    }
    return knots;
}

void *create_surface(const peer_net *net)
{
    const int width = static_cast<int>(net->count[0]), height = static_cast<int>(net->count[1]);
    NCollection_Array2<gp_Pnt> points(1, width, 1, height);
    NCollection_Array2<double> weights(1, width, 1, height);
    for (int k = 0; k < width * height; k++) {
        const double *point = net->points + 3 * k;
        points(k % width + 1, k / width + 1) = gp_Pnt(point[0], point[1], point[2]);
        weights(k % width + 1, k / width + 1) = net->weights != nullptr ? net->weights[k] : 1;
    }
    const distinct_knots u = knots_of(*net, 0), v = knots_of(*net, 1);
    try {
        return new surface{new Geom_BSplineSurface(points, weights, u.values, v.values, u.repeats,
                                                   v.repeats, net->degree[0], net->degree[1])};
    } catch (const Standard_Failure &) {
        return nullptr;
    }
}

iges_vec3 ours(const gp_XYZ &vector)
{
    return {vector.X(), vector.Y(), vector.Z()};
}

template <typename Evaluator>
void eval_with(const Evaluator &evaluator, const peer_places &places, int order, bool by_columns,
               iges_vec3 *out)
{
    const size_t terms = IGES_DERIVATIVE_COUNT(order), side = places.count;
    gp_Pnt point;
    gp_Vec d[5];
    auto eval_place = [&](size_t place, double u, double v) {
        if (order == 0)
            evaluator.D0(u, v, point);
        else if (order == 1)
            evaluator.D1(u, v, point, d[0], d[1]);
        else
            evaluator.D2(u, v, point, d[0], d[1], d[2], d[4], d[3]);
        out[place * terms] = ours(point.XYZ());
        for (size_t k = 1; k < terms; k++)
            out[place * terms + k] = ours(d[k - 1].XYZ());
    };
    for (size_t outer = 0; outer < side; outer++) {
        if (places.at != nullptr)
            eval_place(outer, places.at[outer].u, places.at[outer].v);
        for (size_t inner = 0; places.at == nullptr && inner < side; inner++) {
            const size_t i = by_columns ? inner : outer, j = by_columns ? outer : inner;
            eval_place(i * side + j, places.u[i], places.v[j]);
        }
    }
}

void eval_surface(void *handle, const peer_places *places, int order, int method, iges_vec3 *out)
{
    const Handle(Geom_Surface) &geometry = static_cast<surface *>(handle)->geometry;
    if (method == UNCACHED)
        eval_with(*geometry, *places, order, false, out);
    else
        eval_with(GeomAdaptor_Surface(geometry), *places, order, method == CACHED_BY_COLUMNS, out);
}

void destroy_surface(void *handle)
{
    delete static_cast<surface *>(handle);
}

struct model {
    IGESControl_Reader reader;
    double unit = 1; // In millimetres.
    TopoDS_Compound faces;
    std::unique_ptr<IntCurvesFace_ShapeIntersector> intersector;
    std::unique_ptr<BRepExtrema_DistShapeShape> extrema;
};

model &model_of(void *handle)
{
    return *static_cast<model *>(handle);
}

gp_XYZ theirs(iges_vec3 vector)
{
    return {vector.x, vector.y, vector.z};
}

void *read_model(const char *path)
{
    Message::DefaultMessenger()->ChangePrinters().Clear();
    auto read = std::make_unique<model>();
    if (read->reader.ReadFile(path) != IFSelect_RetDone)
        std::_Exit(EXIT_FAILURE);
    read->unit = read->reader.IGESModel()->GlobalSection().UnitValue();
    return read.release();
}

size_t count_entities(void *handle)
{
    return model_of(handle).reader.IGESModel()->NbEntities();
}

size_t build_faces(void *handle)
{
    model &read = model_of(handle);
    read.reader.TransferRoots();
    BRep_Builder builder;
    builder.MakeCompound(read.faces);
    size_t count = 0;
    for (TopExp_Explorer face(read.reader.OneShape(), TopAbs_FACE); face.More();
         face.Next(), count++)
        builder.Add(read.faces, face.Current());
    return count;
}

double area(void *handle)
{
    GProp_GProps properties;
    BRepGProp::SurfaceProperties(model_of(handle).faces, properties, AREA_TOLERANCE);
    return properties.Mass() / std::pow(model_of(handle).unit, 2);
}

void sew(void *handle)
{
    BRepBuilderAPI_Sewing sewing(SEWING_TOLERANCE);
    sewing.Add(model_of(handle).faces);
    sewing.Perform();
}

size_t mesh(void *handle, double tolerance, double angle)
{
    const model &read = model_of(handle);
    const BRepMesh_IncrementalMesh mesher(read.faces, tolerance * read.unit, false, angle, true);
    size_t count = 0;
    for (TopExp_Explorer face(read.faces, TopAbs_FACE); face.More(); face.Next()) {
        TopLoc_Location location;
        const auto &triangles = BRep_Tool::Triangulation(TopoDS::Face(face.Current()), location);
        count += triangles.IsNull() ? 0 : triangles->NbTriangles();
    }
    return count;
}

size_t cast(void *handle, iges_ray ray, double *distances, size_t capacity)
{
    model &read = model_of(handle);
    if (!read.intersector) {
        read.intersector = std::make_unique<IntCurvesFace_ShapeIntersector>();
        read.intersector->Load(read.faces, Precision::Confusion());
    }
    read.intersector->Perform(gp_Lin(theirs(ray.origin) * read.unit, theirs(ray.direction)), 0,
                              Precision::Infinite());
    const size_t count = read.intersector->NbPnt();
    for (size_t i = 0; i < std::min(count, capacity); i++)
        distances[i] = read.intersector->WParameter(static_cast<int>(i) + 1) / read.unit;
    return count;
}

double distance(void *handle, iges_vec3 point)
{
    model &read = model_of(handle);
    if (!read.extrema) {
        read.extrema = std::make_unique<BRepExtrema_DistShapeShape>();
        read.extrema->LoadS1(read.faces);
    }
    read.extrema->LoadS2(BRepBuilderAPI_MakeVertex(theirs(point) * read.unit).Shape());
    return read.extrema->Perform() ? read.extrema->Value() / read.unit : NAN;
}

// Only where the entity becomes one face: it splits a surface at the corners of its curve.
void *entity_surface(void *handle, iges_de de, iges_range *u, iges_range *v, double *unit)
{
    IGESControl_Reader &reader = model_of(handle).reader;
    const int index = (de + 1) / 2;
    reader.ClearShapes();
    if (index > reader.IGESModel()->NbEntities() ||
        !reader.TransferEntity(reader.IGESModel()->Entity(index)) || reader.NbShapes() == 0 ||
        reader.Shape().ShapeType() != TopAbs_FACE)
        return nullptr;
    const TopoDS_Face face = TopoDS::Face(reader.Shape());
    BRepTools::UVBounds(face, u->min, u->max, v->min, v->max);
    *unit = model_of(handle).unit;
    return new surface{BRep_Tool::Surface(face)};
}

void destroy_model(void *handle)
{
    delete &model_of(handle);
}

} // namespace

const surface_peer occt_surface_peer = {METHOD_COUNT, create_surface, eval_surface, nullptr,
                                        destroy_surface};

const model_peer occt_model_peer = {read_model, count_entities, build_faces,  area, sew, mesh, cast,
                                    distance,   entity_surface, destroy_model};
