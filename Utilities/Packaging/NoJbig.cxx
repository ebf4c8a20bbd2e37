// Debian's libtiff needs JBIG-KIT, which is under the GPL, so the wheel leaves it out. A library of these
// functions stands in for it, and makes a TIFF file of faxes in that coding an error.

extern "C" {
int
jbg_dec_in()
{
  return 1;
}

const char *
jbg_strerror()
{
  return "the Python package does not read JBIG";
}

void
jbg_dec_init()
{}
void
jbg_dec_free()
{}
void
jbg_newlen()
{}

// The failure above comes before these, and JBIG is never written.
void
jbg_dec_getimage()
{}
void
jbg_dec_getsize()
{}
void
jbg_enc_init()
{}
void
jbg_enc_out()
{}
void
jbg_enc_free()
{}
}
