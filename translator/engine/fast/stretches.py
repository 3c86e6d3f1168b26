from .instances import Instances


class Stretched:
    @staticmethod
    def of(instances: Instances) -> Instances:
        return instances
