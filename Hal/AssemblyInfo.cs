using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Plugbuck.Controller")]
[assembly: InternalsVisibleTo("Plugbuck.Esp32Rig")]
[assembly: InternalsVisibleTo("Plugbuck.Design")]
[assembly: InternalsVisibleTo("Plugbuck.Tests")]
