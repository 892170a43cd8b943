// Draws the plan's GeoJSON. Users' words enter the page only as text nodes.
const { features } = JSON.parse(document.getElementById("network").textContent);
const palette = JSON.parse(document.getElementById("map").dataset.palette);
const words = JSON.parse(document.getElementById("words").textContent); // in the page's language
const filled = (sentence, gaps) => sentence.replace(/\{(\w+)\}/g, (_, name) => gaps[name]);
const map = L.map("map", { zoomSnap: 0.25, zoomControl: false });
L.control.zoom({ zoomInTitle: words.zoomIn, zoomOutTitle: words.zoomOut }).addTo(map);
map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>'); // without its English tooltip

// Without a connection the background stays blank, and all else works.
const source = '<a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>';
const credit = filled(words.credit, { source });
const backgrounds = {
  CARTO: L.tileLayer("https://basemaps.cartocdn.com/light_all/{z}/{x}/{y}.png", {
    attribution: `${credit}, © <a href="https://carto.com/attributions">CARTO</a>`,
  }).addTo(map),
  OpenStreetMap: L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { attribution: credit }),
  [words.blank]: L.layerGroup(),
};
L.control.layers(backgrounds, null, { collapsed: false }).addTo(map);
L.control.scale({ imperial: false }).addTo(map);

const text = (textContent) => Object.assign(document.createElement("span"), { textContent });
const centres = features.filter((f) => f.properties.kind === "centre").map((f) => f.properties.id);
const colour = (centre) => palette[centres.indexOf(centre) % palette.length];

function mark({ properties: place }, at) {
  const name = place.name ? `${place.name} (${place.id})` : place.id;
  if (place.kind === "customer") {
    const dot = { radius: 5, color: "white", weight: 1, fillColor: "#333", fillOpacity: 1 };
    return L.circleMarker(at, { ...dot, pane: "customers", className: "customer" }).bindTooltip(text(name));
  }
  const shapes = place.kind === "depot" ? "■□" : "▲△";
  const shape = text(shapes[place.open ? 0 : 1]);
  shape.style.color = !place.open ? "#777" : place.kind === "depot" ? "#222" : colour(place.id);
  const icon = L.divIcon({ html: shape, className: "site", iconSize: [30, 30] });
  const sentence = words[place.kind][place.open ? "open" : "closed"];
  return L.marker(at, { icon }).bindTooltip(text(filled(sentence, { name, vehicles: place.vehicles })));
}

map.createPane("customers").style.zIndex = 620; // above the sites, which often stand at a hospital
const places = L.geoJSON(features.filter((f) => f.geometry.type === "Point"), { pointToLayer: mark });
map.fitBounds(places.getBounds(), { padding: [25, 25], maxZoom: 15 });
places.addTo(map);

const trips = L.geoJSON(null, {
  style: ({ properties: trip }) =>
    trip.kind === "truck trip"
      ? { color: "#222", weight: 3, dashArray: "8 6", className: "trip" }
      : { color: colour(trip.home), weight: 3, className: "trip" },
  onEachFeature: ({ properties: trip }, line) =>
    line.bindTooltip(text(filled(words.trip, trip)), { sticky: true }),
}).addTo(map);
const choice = document.getElementById("period");
choice.onchange = () =>
  trips.clearLayers().addData(features.filter((f) => f.properties.period === choice.selectedIndex + 1));
choice.onchange();
