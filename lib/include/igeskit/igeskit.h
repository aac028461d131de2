/* All of igeskit. The rules that hold throughout are in core.h. */
#ifndef IGESKIT_IGESKIT_H
#define IGESKIT_IGESKIT_H

#include <igeskit/assembly.h>
#include <igeskit/brep.h>
#include <igeskit/core.h>
#include <igeskit/curve.h>
#include <igeskit/definition.h>
#include <igeskit/edit.h>
#include <igeskit/entity.h>
#include <igeskit/export.h>
#include <igeskit/external.h>
#include <igeskit/measure.h>
#include <igeskit/mesh.h>
#include <igeskit/model.h>
#include <igeskit/nurbs.h>
#include <igeskit/picture.h>
#include <igeskit/query.h>
#include <igeskit/recognize.h>
#include <igeskit/sample.h>
#include <igeskit/scene.h>
#include <igeskit/selection.h>
#include <igeskit/solid.h>
#include <igeskit/surface.h>
#include <igeskit/topology.h>
#include <igeskit/write.h>

#endif
