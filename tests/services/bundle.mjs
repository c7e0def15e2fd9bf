// Posts reel.mp4 to a fake with bundle.social's SDK.
// usage: bundle.mjs URL KEY CAPTION
import { readFileSync } from "node:fs";
import { Bundlesocial } from "bundlesocial";

const [BASE, key, text] = process.argv.slice(2);
const [client, teamId] = [new Bundlesocial(key, { BASE }), "t1"];
await client.team.teamGetTeam({ id: teamId });
const place = await client.upload.uploadInitLargeUpload({ requestBody: { teamId, fileName: "reel.mp4", mimeType: "video/mp4" } });
await fetch(place.url, { method: "PUT", body: readFileSync("reel.mp4") });
const upload = await client.upload.uploadFinalizeLargeUpload({ requestBody: { teamId, path: place.path } });
const data = { TIKTOK: { type: "VIDEO", text, uploadIds: [upload.id], privacy: "SELF_ONLY", uploadToDraft: true } };
const [title, postDate] = [text.split("\n")[0], new Date().toISOString()];
await client.post.postCreate({
  requestBody: { teamId, title, postDate, status: "SCHEDULED", socialAccountTypes: ["TIKTOK"], referenceKey: "key", data },
});
const post = await client.post.postGetByReferenceKey({ referenceKey: "key" });
await client.post.postGet({ id: post.id });
await client.analytics.analyticsGetPostAnalytics({ postId: post.id, platformType: "TIKTOK" });
