import { MAP_ENTRIES, VERTEX_FLOATS } from "../../../shaders/surface.js";
import { FRAGMENT_GLSL, VERTEX_GLSL } from "../../../shaders/surface-glsl.js";
import { DeviceError } from "../../errors.js";
import { type Renderer, Uploads } from "./renderer.js";

/** Undefined where there is no WebGL 2. */
export function openWebGl(): Renderer | undefined {
  const canvas = new OffscreenCanvas(1, 1);
  const gl = canvas.getContext("webgl2", { antialias: true });
  if (!gl) return undefined;

  gl.useProgram(link(gl));
  gl.enable(gl.DEPTH_TEST);
  gl.depthFunc(gl.LEQUAL);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, MAP_ENTRIES, 1);
  const uploads = new Uploads(
    (vertices) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
      return buffer;
    },
    (buffer) => gl.deleteBuffer(buffer),
  );

  return {
    name: "webgl",
    draw({ pixels, background: [red, green, blue], map, draws }, present) {
      if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
      gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
      gl.clearColor(red, green, blue, 1);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      if (map.length > 0) gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, MAP_ENTRIES, 1, gl.RGBA, gl.UNSIGNED_BYTE, map);
      uploads.keepOnly(draws).forEach((buffer, k) => {
        gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
        for (const location of [0, 1]) {
          gl.enableVertexAttribArray(location);
          gl.vertexAttribPointer(location, 4, gl.FLOAT, false, 4 * VERTEX_FLOATS, 16 * location);
        }
        gl.bufferData(gl.UNIFORM_BUFFER, draws[k].style, gl.DYNAMIC_DRAW);
        gl.drawArrays(gl.TRIANGLES, 0, draws[k].vertices.length / VERTEX_FLOATS);
      });
      if (gl.isContextLost()) return false;
      present(canvas);
      return true;
    },
    dispose() {
      uploads.keepOnly([]);
      // A page may hold only a few contexts, and this frees one without waiting for the collector.
      gl.getExtension("WEBGL_lose_context")?.loseContext();
    },
  };
}

function link(gl: WebGL2RenderingContext): WebGLProgram {
  const program = gl.createProgram();
  const logs = [VERTEX_GLSL, FRAGMENT_GLSL].map((source, k) => {
    const shader = gl.createShader(k === 0 ? gl.VERTEX_SHADER : gl.FRAGMENT_SHADER)!;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    return gl.getShaderInfoLog(shader);
  });
  gl.linkProgram(program);
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
  throw new DeviceError(
    "validation",
    `WebGL refused the viewer's shaders: ${[...logs, gl.getProgramInfoLog(program)].join(" ")}`,
  );
}
