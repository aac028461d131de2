import type { Model, Progress, Recognition, Scene } from "igeskit";

/** The options that make a call report to the page. */
export const progress: Progress = {};

export const state = {} as {
  model: Model;
  recognition?: Recognition;
  shown?: { key: string; scene: Scene };
};

/** The scene of the bodies with these numbers, or of everything. */
export function sceneOf(bodies: number[] | null): Scene {
  if (!bodies) return state.model;
  const key = bodies.join();
  if (state.shown?.key !== key) {
    const scene = state.model.select({ bodies, ...progress });
    state.shown?.scene.dispose();
    state.shown = { key, scene };
  }
  return state.shown.scene;
}
