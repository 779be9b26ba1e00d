/** Containers that hold their own media. Playlists, which name other files and URLs, are left out. */
export const SELF_CONTAINED = {
  format_whitelist:
    "mov,matroska,mpegts,mpeg,mpegvideo,avi,flv,asf,mxf,nut,ogg,ivf,dv,gif,h264,hevc,yuv4mpegpipe," +
    "wav,w64,aiff,caf,mp3,aac,ac3,eac3,dts,flac,amr,wv,ape",
};
