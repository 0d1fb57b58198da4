// Built once for each mod, which says its own name.
namespace Mods
{
    public static class Loader
    {
        public static void LoadMod()
        {
            System.Console.WriteLine("mod " + typeof(Loader).Assembly.GetName().Name);
        }

        public static void Other()
        {
            System.Console.WriteLine("other entry");
        }
    }
}
