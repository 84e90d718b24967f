const status = document.getElementById("status");

function draw(id, top, length, { swing, bend }) {
  const bone = degrees => `l${-length * Math.sin(degrees * Math.PI / 180)} ${length * Math.cos(degrees * Math.PI / 180)}`;
  document.getElementById(id).setAttribute("d", `M0 ${top}${bone(swing)}${bone(swing + bend)}`);
}

const frames = new EventSource("/walk/frames");
frames.onerror = () => status.textContent = "No frames: the server has stopped, or has too many viewers.";
frames.onmessage = ({ data }) => {
  const { number, legs, arms, body } = JSON.parse(data);
  document.getElementById("figure").setAttribute("transform", `translate(${body.x} ${110 + body.drop})`);
  for (const side of ["near", "far"]) {
    draw(`${side}-leg`, 0, 38, legs[side]);
    draw(`${side}-arm`, -50, 26, arms[side]);
  }
  status.textContent = `Frame ${number}`;
};
