# A model of version 1. Every later release must take this file as it is.
version: 1
unit: in
global: {product: Stand, author: igeskit, start: A model of version 1.}
entities:
- {de: 10, type: 110, params: {start: [0, 0, 0], end: [0, 0, 1]}}
- {de: 11, type: 110, params: {start: [2, 0, 0], end: [2, 0, 3]}}
- {type: 120, name: Tube, color: '#ff8000', level: 4, params: {axis: 10, generatrix: 11}}
- {type: 122, label: WALL, params: {directrix: 20, far_point: [5, 0, 2]}}
- de: 20
  type: 126
  params:
    degree: 2
    weights: [1, 0.7071067811865476, 1]
    control_points: [[5, 0, 0], [5, 5, 0], [0, 5, 0]]
- de: 30
  type: 128
  params:
    degree_u: 1
    degree_v: 1
    knots_u: [-4, -4, 4, 4]
    knots_v: [-4, -4, 4, 4]
    control_points: [[[-4, -4, -1], [4, -4, -1]], [[-4, 4, -1], [4, 4, -1]]]
- {de: 31, type: 100, params: {start: [1, 0], end: [1, 0]}}
- {de: 32, type: 142, params: {surface: 30, parameter_curve: 31}}
- {type: 144, name: Plate, params: {surface: 30, inner: [32]}}
- {type: 150, directory: {matrix: 40}, params: {size: [1, 2, 3]}}
- {de: 40, type: 124, params: {matrix: [[-1, 0, 0, -6], [0, 1, 0, 0], [0, 0, 1, 0]]}}
- {type: 106, visible: false, params: {points: [[0, 0], [3, 4]]}}
- {type: 212, params: {strings: [{text: 'A note, with commas', height: 1, point: [0, 0, 0]}]}}
