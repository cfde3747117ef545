// The one WebGL context that draws every 3D view on the page. A browser allows only a few.
import { MESH_SHADERS, STOCK_SHADERS } from "./shaders.js";

const TEXTURES = ["depths", "inks", "depthColours", "pathColours", "tabs"];
const CORNER_SIZE = 9; // numbers
const SOFTWARE = /SwiftShader|llvmpipe|Basic Render/;
let pageRenderer;

/** Returns the page's renderer, or null if the browser has no WebGL 2 or has taken it away. */
export function sharedRenderer() {
  if (pageRenderer === undefined || pageRenderer?.gl.isContextLost()) {
    const gl = document.createElement("canvas").getContext("webgl2", { antialias: false });
    const programs = gl && [STOCK_SHADERS, MESH_SHADERS].map((sources) => link(gl, sources));
    pageRenderer = programs?.every(Boolean) ? new Renderer(gl, ...programs) : null;
  }
  return pageRenderer;
}

function link(gl, sources) {
  const program = gl.createProgram();
  for (const [index, type] of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].entries()) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, sources[index]);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
  console.error(...gl.getAttachedShaders(program).map((shader) => gl.getShaderInfoLog(shader)));
  return null;
}

class Renderer {
  constructor(gl, stockProgram, meshProgram) {
    Object.assign(this, { gl, stockProgram, meshProgram, loaded: {} });
    const names = gl.getExtension("WEBGL_debug_renderer_info");
    this.isSoftware = SOFTWARE.test(gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
    gl.enable(gl.DEPTH_TEST);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 2);
    gl.useProgram(stockProgram);
    for (const [unit, name] of TEXTURES.entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
        gl.texParameteri(gl.TEXTURE_2D, filter, name === "tabs" ? gl.LINEAR : gl.NEAREST);
      }
      gl.uniform1i(gl.getUniformLocation(stockProgram, name), unit);
    }
    this.corners = gl.createVertexArray();
    gl.bindVertexArray(this.corners);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    for (const index of [0, 1, 2]) {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, 3, gl.FLOAT, false, 4 * CORNER_SIZE, 12 * index);
    }
  }

  /**
   * Returns a canvas that holds the picture until the next call. `textures` are sent again only
   * if they are new objects, and `uniforms` are named as in the shaders.
   */
  draw(width, height, textures, uniforms, triangles) {
    const { gl } = this;
    if (gl.canvas.width !== width || gl.canvas.height !== height) {
      Object.assign(gl.canvas, { width, height });
    }
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const [unit, name] of TEXTURES.entries()) {
      if (this.loaded[name] !== textures[name]) this.load(unit, textures[name]);
    }
    this.loaded = textures;
    this.select(this.stockProgram, uniforms);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    this.select(this.meshProgram, uniforms);
    gl.bindVertexArray(this.corners);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(triangles), gl.STREAM_DRAW);
    gl.drawArrays(gl.TRIANGLES, 0, triangles.length / CORNER_SIZE);
    return gl.canvas;
  }

  load(unit, { width, height, data }) {
    const { gl } = this;
    const [stored, ...given] =
      data instanceof Uint16Array
        ? [gl.R16UI, gl.RED_INTEGER, gl.UNSIGNED_SHORT]
        : [gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE];
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.texImage2D(gl.TEXTURE_2D, 0, stored, width, height, 0, ...given, data);
  }

  select(program, { axes, ...vectors }) {
    const { gl } = this;
    gl.useProgram(program);
    gl.uniformMatrix3fv(gl.getUniformLocation(program, "axes"), false, axes.flat());
    for (const [name, vector] of Object.entries(vectors)) {
      gl.uniform3fv(gl.getUniformLocation(program, name), vector);
    }
  }
}
