using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Plugbuck.Controller")]
[assembly: InternalsVisibleTo("Plugbuck.Hal.Esp32")]
[assembly: InternalsVisibleTo("Plugbuck.Design")]
[assembly: InternalsVisibleTo("Plugbuck.Tests")]
